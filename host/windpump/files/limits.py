"""The largest log that is read. docs/log-files.md states these."""

MAX_BYTES = 256_000_000  # of the file, and again of what it unpacks to
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_WORKBOOK_CELLS = 50_000_000
MAX_LINE_BYTES = 65_536
MAX_WORKBOOK_PART_BYTES = 32_000_000  # styles and shared text, which are held in memory whole
HEAD_ROWS = 2_000  # the table must start within these
HEAD_CHARACTERS = 1_000_000

SPLIT_IT = "Split it into shorter periods."
TOO_MANY_ROWS = f"has more than the limit of {MAX_ROWS:,} rows. {SPLIT_IT}"
UNPACKS_TOO_LARGE = f"unpacks to more than the limit of {MAX_BYTES:,} bytes. {SPLIT_IT}"
