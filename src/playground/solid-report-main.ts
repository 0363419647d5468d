// The script of a solid's report.html.
import { openReport } from "./viewer/report.js";
import { SolidStage } from "./viewer/solid/solid-stage.js";

openReport(async () => SolidStage);
