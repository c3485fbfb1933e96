from rodal.cli import program

program()
