"""Runs each notebook in Deno's Jupyter kernel, and prints the kinds of output that it gave. --save keeps the outputs."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from queue import Empty

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
DENO = ["npx", "--yes", "deno@2.9.6"]


def execute(notebook):
    client = NotebookClient(notebook, timeout=300, record_timing=False, resources={"metadata": {"path": NOTEBOOKS}})

    # On a busy machine Deno may send a cell's result after it has said that it is idle, when nbclient no longer listens.
    async def await_result(cell, cell_index, execute_reply):
        while not any("data" in output for output in cell.outputs):
            try:
                message = await client.kc.iopub_channel.get_msg(timeout=2)
            except Empty:
                return
            if message["msg_type"] in ("execute_result", "display_data"):
                client.process_message(message, cell, cell_index)

    client.on_cell_executed = await_result
    client.execute()


os.environ["DENO_NO_UPDATE_CHECK"] = "1"
# Asking for its path also installs it, which could take longer than a kernel is given to start.
deno = subprocess.check_output([*DENO, "eval", "console.log(Deno.execPath())"], text=True, cwd=NOTEBOOKS).strip()

with tempfile.TemporaryDirectory() as folder:
    kernel = Path(folder, "kernels", "deno")
    kernel.mkdir(parents=True)
    argv = [deno, "jupyter", "--kernel", "--conn", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "Deno", "language": "typescript"}))
    os.environ["JUPYTER_PATH"] = folder

    kinds = {}
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        execute(notebook)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        kinds[path.name] = sorted({kind for output in outputs for kind in output.get("data", {})})
        if "--save" in sys.argv:
            nbformat.write(notebook, path)
print(json.dumps(kinds))
