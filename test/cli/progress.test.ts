import { expect, test, vi } from "vitest";
import { ProgressLine } from "../../src/cli/progress.js";

test("a long run says once how long it expects to take, and a short one nothing", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const said = (...forecasts: (number | undefined)[]): string[] => {
    write.mockClear();
    const { update } = new ProgressLine(1);
    for (const secondsLeft of forecasts) update({ pilot: secondsLeft ? 0 : 1, t: 0.1, cells: 4, secondsLeft });
    return write.mock.calls.map(([text]) => `${text}`).filter((text) => text.includes("expected"));
  };
  const [long, short] = [said(undefined, 600, 500), said(undefined, 3, 2)];
  write.mockRestore();
  expect([long, short]).toEqual([["this run is expected to take about 10 min more\n"], []]);
});
