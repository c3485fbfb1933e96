from tests.ledger.conftest import empty_office, issued_folder, office

__all__ = ["empty_office", "issued_folder", "office"]
