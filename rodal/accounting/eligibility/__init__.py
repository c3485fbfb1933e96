"""Whether land qualifies: its covers, its parcel references and the project's declarations."""
