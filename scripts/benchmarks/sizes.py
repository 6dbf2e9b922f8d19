"""Time and peak memory on four large, easy shapes, at scales 1 and 10."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import generated

SHAPES = (generated.one_group, generated.many_elements, generated.one_table, generated.wide_domains)
SCALES = (1, 10)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for shape in SHAPES:
            for scale in SCALES:
                generated.write(Path(folder, f"{shape.__name__}-{scale}.xml"), shape(scale))
        results = Path(folder, "results.jsonl")
        batch = ["batch", folder, "--timeout=60", "--memory-limit=2048", "--jobs=1", f"--out={results}"]
        subprocess.run([sys.executable, "-P", "-m", "xcsp_solver", *batch], check=True, capture_output=True)
        records = [json.loads(line) for line in results.read_text().splitlines()]
    print(f"{'instance':24}{'status':>8}{'seconds':>9}{'MiB':>6}")
    for record in sorted(records, key=lambda record: record["job"]["instance"]["name"]):
        name, status, usage = record["job"]["instance"]["name"], record["outcome"]["status"], record["usage"]
        print(f"{name:24}{status:>8}{usage['wall_seconds']:>9.1f}{usage['peak_memory_mib']:>6.0f}")


if __name__ == "__main__":
    main()
