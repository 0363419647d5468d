// The script of report.html in the plane.
import { openReport } from "./viewer/report.js";

openReport();
