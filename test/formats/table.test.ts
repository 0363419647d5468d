import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { inlineTables, readTable, tablePathsOf } from "../../src/formats/table/index.js";
import type { TableFileSpec } from "../../src/problem/spec.js";

// biome-ignore format: a table
const POINTS = [[0, -1.5], [3600, 20], [7200, 1234.25]];

// biome-ignore format: a table
const READ: [string, string | Uint8Array, TableFileSpec?][] = [
  ["no headings", "0,-1.5\n3600,20\n7200,1234.25"],
  ["a title, units and empty rows", "Run 7, 2024\n\nt,T\ns,°C\n,\n0,-1.5,\n\n3600,20,\n7200,1234.25,\n,,\n"],
  ["German Excel", "Zeit;Wärme\r\n0;-1,5\r\n3.600;20\r\n7.200;1.234,25\r\n"],
  ["French spaces and a true minus", "0;−1,5\n3\u202f600;20\n7\u00a0200;1 234,25"],
  ["quoted thousands", 't,T\n0,-1.5\n"3,600",20\n"7,200","1,234.25"'],
  ["quoted decimal commas", 't,T\n0,"-1,5"\n3600,20\n7200,"1234,25"'],
  ["a declared delimiter", "sep=|\nt|T\n0|-1.5\n3600|20\n7200|1234.25"],
  ["UTF-16 with tabs", Buffer.from("\ufefft\tT\r\n0\t-1,5\r\n3600\t20\r\n7200\t1234,25\r\n", "utf16le")],
  ["Windows-1252", Buffer.from("t;°C;n\n0;-1,5;1\n3600;20;1\n7200;1234,25;1", "latin1"), { columns: ["t", "°C"] }],
  ["blanks, comments and Fortran", "# t T\n  0  -1.5\n# pause\n3.6D3  20\n7200 1.23425E+03"],
  ["blanks with units", "t (s)  n  T (C)\n0 1 -1.5\n3600 2 20\n7200 3 1234.25", { columns: ["t", "T"] }],
  ["a row index", ",t,T\n0,0,-1.5\n1,3600,20\n2,7200,1234.25"],
  ["notes", 't,T,note\n0,-1.5,"a, b\nc"\n3600,20\n7200,1234.25,d'],
  ["headings in another case", "n,Temp (°C),Time [s]\n1,-1.5,0\n2,20,3600\n3,1234.25,7200", { columns: ["time", "temp"] }],
  ["columns by number", "1,-1.5,0\n2,20,3600\n3,1234.25,7200", { columns: [3, 2] }],
  ["numbers above the headings", "17,4\nt,T\n0,-1.5\n3600,20\n7200,1234.25", { columns: ["t", "T"] }],
  ["two logs in one file", "t,T\n0,-1.5\nt,T\n3600,20\n7200,1234.25"],
  ["ISO times across a change of zone", "t,T\n2024-03-31T01:00:00+01:00,-1.5\n2024-03-31T03:00+02:00,20\n2024-03-31T02:00:00.000Z,1234.25"],
  ["American times", "t,T\n2/29/24 11:00 PM,-1.5\n3/1/24 12:00 AM,20\n3/1/24 1:00 AM,1234.25"],
  ["a date and a time apart", "Datum;Zeit;T\n31.12.2023;23:00;-1,5\n31.12.2023;24:00;20\n01.01.2024;01:00;1234,25"],
  ["the same between blanks", "2024-01-01 10:00 -1.5\n2024-01-01 11:00 20\n2024-01-01 12:00 1234.25"],
  ["months by name", 't,T\n01-Mar-2024 10:00,-1.5\n"Mar 1, 2024 11:00",20\n1 March 2024 12:00,1234.25'],
  ["compact times", "20200101:0010,-1.5\n20200101:0110,20\n20200101T021000Z,1234.25"],
  ["elapsed times, the latest first", "25:00:00,1234.25\n24:00:00,20\n23:00:00,-1.5"],
  ["an order of dates", "01/02/2024 23:00,-1.5\n02/02/2024 0:00,20\n02/02/2024 1:00,1234.25", { dates: "dayFirst" }],
];

test.each(READ)("reads %s", async (_, content, options) => {
  expect(await readTable(content, options)).toEqual(POINTS);
});

// biome-ignore format: a table
const REFUSED: [string, RegExp, TableFileSpec?][] = [
  ["t,T\n0,1\n\n1,x\n2,3", /^line 4: "x" is not a number/],
  ['"t\n(s)",T\n0,1\n1,\n2,3', /^line 4: a cell is empty/],
  ["t,T\n0,2O\n1,2\n2,3", /^line 2: "2O"/],
  ["t,T\n,5\n1,2\n2,3", /^line 2: a cell is empty/],
  ["0,1\n#N/A,2\n2,3", /^line 2: "#N\/A"/],
  ["0,1\n1,2\nTotal,3", /^line 3: "Total"/],
  ["0,1\n2,2\n1,3", /^line 3: "1" comes after "2"/],
  ["0,1\n1,2\n1,3\n1,4", /^line 4: .*third time/],
  ["0,1\n1,1e999", /^line 2: .*too large/],
  ["t,T\n0,1\n1,2,5\n2,3", /^line 3: there are 3 cells/, { columns: [1, 2] }],
  ["0;1,5\n1;2,5\n2;3.5", /^line 3: .*decimal comma/],
  ['0,1\n1,"2\n2,3', /^line 2: a quotation mark/],
  ["0;1.234\n1;2", /^line 1: .*"decimal: point" for 1.234, or "decimal: comma" for 1234/],
  ["01/02/2024,1\n02/02/2024,2", /^line 2: .*dates: dayFirst/],
  ["2023-02-28,1\n2023-02-29,2", /^line 2: .*not a date/],
  ["t,a,b\n0,1,2", /3 columns hold numbers; choose two, as in columns: \["t", "a"\]/],
  ["time,outside\n0,1", /^line 1: .*did you mean "outside"/, { columns: ["time", "outsde"] }],
  ["t,a,a\n0,1,2", /columns 2 and 3/, { columns: ["t", "a"] }],
  ["0,1", /no column 0; they count from 1 to 2/, { columns: [0, 1] }],
  ["1\n2", /no row has two numbers/],
  ["\n", /empty/],
  ["PK\x03\x04", /save the sheet as CSV/],
];

test.each(REFUSED)("refuses %j", async (content, cause, options) => {
  const error = await readTable(content, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});

test("a document takes in its tables, and a refusal names the key, the file and the line", async () => {
  const tables = { a: { file: "a.csv", decimal: "Comma", periodic: true }, b: { points: [[0, 1]] } };
  const document = { domain: { rectangle: [0, 0, 1, 1] }, tables };
  expect(tablePathsOf(document)).toEqual(["a.csv"]);
  const a = { periodic: true, points: [0, 1].map((t) => [t, 1234]) };
  expect(await inlineTables(document, async () => "0;1.234\n1;1.234")).toEqual({
    ...document,
    tables: { ...tables, a },
  });
  await expect(inlineTables(document, async () => "0;1\n1;?")).rejects.toThrow(/^tables\.a\.file: a\.csv: line 2:/);
});
