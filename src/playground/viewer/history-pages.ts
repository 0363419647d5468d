import { historyChart } from "../../plot/histories.js";
import { find } from "../dom.js";

/** Works the menus of `historyFigure`, also of those that come later. */
export function turnHistoryPages(turned: () => void): void {
  addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLSelectElement && target.matches(".pages") && target.parentElement)) return;
    const histories = JSON.parse(find("script", target.parentElement).textContent ?? "");
    find("svg", target.parentElement).outerHTML = historyChart(histories, target.selectedIndex);
    turned();
  });
}
