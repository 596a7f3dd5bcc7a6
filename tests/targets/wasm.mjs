// node wasm.mjs LIB SCRIPT: runs a program in MicroPython's WebAssembly build.
import { readFileSync, readdirSync, statSync } from "node:fs";
import { loadMicroPython } from "@micropython/micropython-webassembly-pyscript/micropython.mjs";

const [lib, script] = process.argv.slice(2);
const python = await loadMicroPython({ heapsize: 16 * 1024 * 1024 });

function copy(from, to) {
  python.FS.mkdir(to);
  for (const name of readdirSync(from)) {
    if (statSync(`${from}/${name}`).isDirectory()) copy(`${from}/${name}`, `${to}/${name}`);
    else python.FS.writeFile(`${to}/${name}`, readFileSync(`${from}/${name}`));
  }
}

copy(lib, "/board");
python.runPython("import sys; sys.path[:] = ['/board', '.frozen']");
try {
  python.runPython(readFileSync(script, "utf8"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
