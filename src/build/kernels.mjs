// Compiles src/kernels, and writes their types for the host from what the compiler knows of them.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const FLAGS = `src/kernels/index.ts -o kernels.wasm -O3 --noAssert --disableWarning 112 --disableWarning 235 --runtime stub --use abort=
  --enable simd,threads --importMemory --sharedMemory --initialMemory 4 --maximumMemory 65536 --debug`; // The last keeps the names, for profiles.
const PLAIN = {
  i32: "number",
  f64: "number",
  bool: "boolean",
  void: "void",
  Doubles: "Float64Array",
  Ints: "Int32Array",
};

/** Methods and all of memory.ts are accessors, which the optimiser does not always see to be worth inlining. */
function withInlining(program, inline) {
  for (const element of program.elementsByName.values()) {
    const { range, body } = element.declaration;
    const file = range.source.normalizedPath;
    if (body && (file === "src/kernels/memory.ts" || (file.startsWith("src/") && element.parent.instances)))
      element.decoratorFlags |= inline;
  }
  return program;
}

async function compile(dimension) {
  const [{ main }, { DecoratorFlags }] = await Promise.all([import("assemblyscript/asc"), import("assemblyscript")]);
  const result = {};
  const { error } = await main(FLAGS.split(/\s+/), {
    stderr: process.stderr,
    // TypeScript's syntax, which the linter reads, has no decorators on functions, so the kernels keep theirs in comments.
    readFile: (name) =>
      existsSync(name)
        ? readFileSync(name, "utf8")
            .replaceAll("// @inline", "@inline")
            .replace("declare const BUILT_DIMENSION: i32;", `const BUILT_DIMENSION = ${dimension};`)
        : null,
    writeFile: (name, bytes) => name.endsWith(".wasm") && Object.assign(result, { binary: Buffer.from(bytes) }),
    transforms: [
      {
        afterInitialize: (program) =>
          void Object.assign(result, { program: withInlining(program, DecoratorFlags.Inline) }),
      },
    ],
  });
  if (error) throw error;
  return result;
}

/** Collects the records that it meets, each once. */
class HostTypes {
  records = new Map();

  of(type) {
    const own = type.getClass();
    const name = own?.prototype.name ?? type.toString();
    if (name in PLAIN) return PLAIN[name];
    if (!own) throw new Error(`a kernel cannot take a ${name} from the host`);
    if (name === "List") return `KernelList<${this.of(own.typeArguments[0])}>`;
    if (!this.records.has(name)) {
      const fields = [...own.members.values()].filter(({ isField }) => isField).map(({ instance }) => instance);
      const odd = fields.find(({ type }) => type.byteSize !== 4 && type.toString() !== "f64");
      if (odd) throw new Error(`the host cannot fill ${name}.${odd.name}, a ${odd.type}`);
      const record = { own, fields };
      this.records.set(name, record);
      record.type = this.object(fields);
    } else if (this.records.get(name).own !== own) throw new Error(`two records of the kernels are called ${name}`);
    return `KernelRecord<"${name}">`;
  }

  object(members) {
    return `{ ${members.map(({ name, type }) => `${name}${type.isNullableReference ? "?" : ""}: ${this.of(type)}`).join("; ")} }`;
  }
}

/** The kernels of both dimensions have the same names and records. */
async function generateSolidKernels() {
  return `export const SOLID_BINARY: string = "${(await compile(3)).binary.toString("base64")}";\n`;
}

/** src/base/heap.ts has the rules for calling a kernel. */
async function generateKernels() {
  const { binary, program } = await compile(2);
  const types = new HostTypes();
  const functions = [...program.instancesByName.values()].filter(({ signature }) => signature);
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(binary)).filter(({ kind }) => kind === "function");
  const kernels = exported.map(({ name }) => {
    const [own, twin] = functions.filter((candidate) => candidate.name === name);
    if (twin) throw new Error(`two functions of the kernels are called ${name}`);
    const all = own.signature.parameterTypes.map((type, i) => ({ name: own.getParameterName(i), type }));
    const ranged = all[0].name === "begin";
    const given = all.slice(ranged ? 2 : 0);
    const type = `(${ranged ? "items: number, " : ""}given: ${types.object(given)}): ${types.of(own.signature.returnType)}`;
    return { name, ranged, parameters: given.map((parameter) => parameter.name), type };
  });
  const layouts = Array.from(types.records, ([name, { own, fields }]) => [
    name,
    {
      bytes: own.nextMemoryOffset,
      fields: fields.map(({ name, memoryOffset, type }) => [name, memoryOffset, type.byteSize]),
    },
  ]);
  return `import type { KernelList, KernelRecord, KernelSignature, RecordLayout } from "./kernel-types.js";
export interface Kernels {\n${kernels.map(({ name, type }) => `  ${name}${type};\n`).join("")}}
export interface Records {\n${Array.from(types.records, ([name, { type }]) => `  ${name}: ${type};\n`).join("")}}
export const KERNEL_LIST: KernelSignature[] = ${JSON.stringify(kernels, ["name", "ranged", "parameters"])};
export const RECORD_LAYOUTS: Record<keyof Records, RecordLayout> = ${JSON.stringify(Object.fromEntries(layouts))};
export const KERNEL_BINARY: string = "${binary.toString("base64")}";
`;
}

export const KERNEL_FILES = { kernels: generateKernels, "solid-kernels": generateSolidKernels };

/** The text of src/base/NAME.generated.ts, made on a thread of its own. */
export async function generate(name) {
  const worker = new Worker(new URL(import.meta.url), { workerData: name, resourceLimits: { stackSizeMb: 8 } });
  const [text] = await once(worker, "message");
  return text;
}

if (!isMainThread) parentPort.postMessage(await KERNEL_FILES[workerData]());
