"""What `windpump` runs on a board over USB. None of it is installed.

The tools share the REPL's globals, and their results travel as JSON.
"""
