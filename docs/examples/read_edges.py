"""Prints the reported edges of an exported result: python3 read_edges.py FOLDER"""
import csv
import json
import sys
from pathlib import Path

folder = Path(sys.argv[1])
print(json.loads((folder / "result.json").read_text(encoding="utf-8"))["summary"])
# "utf-8-sig" skips the byte-order mark that a file with names beyond ASCII starts with.
with open(folder / "edges.csv", encoding="utf-8-sig", newline="") as table:
    for edge in csv.DictReader(table):
        if edge["significant"] == "true":
            print(edge["source"], edge["target"], f"{float(edge['weight']):.3f}")
