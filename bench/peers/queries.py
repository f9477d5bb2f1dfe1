import re
from pathlib import Path

QUERIES = re.findall(r"^-- (\S+)\n(SELECT[^;]+);", Path(__file__).with_name("queries.sql").read_text(), re.M)
