import type { SolidPictures } from "../solid-pictures.js";
import { groundOf, outlinesOf } from "./ground.js";
import { still } from "./still.js";
import { VIEWER_SCRIPT } from "./viewer.generated.js";

export const SOLID_PICTURES: SolidPictures = { groundOf, outlinesOf, still, script: VIEWER_SCRIPT };
