import { provideSolidKernels } from "../../src/base/solid-kernels.js";

provideSolidKernels();
