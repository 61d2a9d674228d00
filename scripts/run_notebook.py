"""Run a notebook in a SageMath kernel, and fail if a cell does.

Usage: scripts/with-sage python scripts/run_notebook.py NOTEBOOK [--save]
With --save, the outputs are written back into the notebook.
"""

import json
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


def run_cell(client, cell):
    outputs = []

    def collect(message):
        if message["msg_type"] in FIELDS:
            content = {key: message["content"][key] for key in FIELDS[message["msg_type"]]}
            outputs.append({"output_type": message["msg_type"], **content})

    source = "".join(cell["source"])
    reply = client.execute_interactive(source, output_hook=collect, timeout=600)["content"]
    if reply["status"] != "ok":
        sys.exit(f"{source}\n{reply['ename']}: {reply['evalue']}")
    cell.update(outputs=outputs, execution_count=reply["execution_count"])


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
            for cell in notebook["cells"]:
                if cell["cell_type"] == "code":
                    run_cell(client, cell)
            client.stop_channels()
        finally:
            manager.shutdown_kernel(now=True)
    if "--save" in sys.argv:
        path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main()
