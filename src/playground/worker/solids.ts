// All that the engine needs for solids alone. The build makes it a file of its own, which is fetched for the first solid.
import { provideSolidKernels } from "../../base/solid-kernels.js";
import { SOLID_PICTURES } from "../../plot/solid/index.js";
import { provideSolidPictures } from "../../plot/solid-pictures.js";

export function provideSolids(): void {
  provideSolidKernels();
  provideSolidPictures(SOLID_PICTURES);
}
