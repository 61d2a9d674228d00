"""Run a notebook in a SageMath kernel, and check it.

Usage: scripts/with-sage python scripts/run_notebook.py NOTEBOOK [--save]

It fails if a cell does, if an assertion is never reached or there is none, or if the text of a
cell's output is not the stored text. A cell whose output depends on the version of Sage has the tag
"varies". With --save, the outputs are written back into the notebook, and not compared.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

FIELDS = {
    "stream": ("name", "text"),
    "display_data": ("data", "metadata"),
    "execute_result": ("data", "metadata", "execution_count"),
}


def text_of(outputs):
    """What a reader sees, less the white space and the warnings, which name files."""
    shown = (output for output in outputs if output.get("name") != "stderr")
    parts = (output.get("text") or output["data"].get("text/plain", "") for output in shown)
    return "".join("".join(map("".join, parts)).split())


def with_marks(source, assertions):
    """Make each assertion record its number when it is reached."""

    def mark(match):
        assertions.append(match[2])
        return f"{match[1]}_reached.add({len(assertions)}); {match[2]}"

    return re.sub(r"^( *)(assert\b.*)", mark, source, flags=re.MULTILINE)


def execute(client, source, **options):
    outputs = []

    def collect(message):
        # A line of progress starts with a carriage return, and depends on the machine's speed.
        progress = message["content"].get("text", "").startswith("\r")
        if message["msg_type"] in FIELDS and not progress:
            content = {key: message["content"][key] for key in FIELDS[message["msg_type"]]}
            outputs.append({"output_type": message["msg_type"], **content})

    reply = client.execute_interactive(source, output_hook=collect, timeout=600, **options)[
        "content"
    ]
    if reply["status"] != "ok":
        sys.exit(f"{source}\n{reply['ename']}: {reply['evalue']}")
    return {"outputs": outputs, "execution_count": reply["execution_count"]}


def run_cells(client, cells, compare):
    """Run the cells, put their new outputs in them, and return a list of what is wrong."""
    assertions, faults = [], []
    execute(client, "_reached = set()", store_history=False)
    for number, cell in enumerate(cells):
        if cell["cell_type"] == "code":
            stored = text_of(cell["outputs"])
            cell.update(execute(client, with_marks("".join(cell["source"]), assertions)))
            now = text_of(cell["outputs"])
            if compare and now != stored and "varies" not in cell["metadata"].get("tags", []):
                faults.append(f"cell {number} gives {now[:200]}, and not the stored {stored[:200]}")
    reached = execute(client, "print(*_reached, sep=',')", store_history=False)
    numbers = text_of(reached["outputs"]).split(",")
    faults += [f"never reached: {a}" for k, a in enumerate(assertions, 1) if str(k) not in numbers]
    return faults if assertions else [*faults, "there is no assertion"]


def main():
    path = Path(sys.argv[1])
    notebook = json.loads(path.read_text("utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
        (Path(folder) / "sagemath").mkdir()
        specification = {"argv": command, "display_name": "SageMath", "language": "sage"}
        (Path(folder) / "sagemath" / "kernel.json").write_text(json.dumps(specification))
        kernels = KernelSpecManager(kernel_dirs=[folder])
        manager = KernelManager(
            kernel_name="sagemath",
            kernel_spec_manager=kernels,
            transport="ipc",
            ip=str(Path(folder) / "socket"),
        )
        manager.start_kernel()
        try:
            client = manager.client()
            client.start_channels()
            client.wait_for_ready(timeout=120)
            faults = run_cells(client, notebook["cells"], compare="--save" not in sys.argv)
            client.stop_channels()
        finally:
            manager.shutdown_kernel(now=True)
    if faults:
        sys.exit("\n".join(faults))
    if "--save" in sys.argv:
        path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main()
