// The playground's script: it joins the page's buttons, drops and links to the workbench.
import { find } from "../dom.js";
import type { Draft } from "../messages.js";
import { Drawing } from "./drawing.js";
import { draftOf, fragmentOf } from "./link.js";
import { say } from "./runner.js";
import { Workbench } from "./workbench.js";

const workbench = new Workbench();
const drawing = new Drawing((domain) => workbench.useDomain(domain));
const picker = find<HTMLInputElement>("#file");
const complain = ({ message }: Error): void => workbench.tell(message);

async function share(): Promise<void> {
  const { fragment, leftOut } = await fragmentOf(await workbench.draft());
  const field = find<HTMLInputElement>("#link");
  [field.value, field.hidden] = [new URL(fragment, location.href).href, false];
  field.select();
  const copied = await navigator.clipboard?.writeText(field.value).then(
    () => true,
    () => false,
  );
  const local = /^(localhost|127\.0\.0\.1)$/.test(location.hostname);
  const sentences = [
    copied ? "The link is copied." : "Copy this link.",
    leftOut.length > 0 && `It has no room for ${leftOut.join(" and ")}, so send that too.`,
    local && "It opens where chronomesh playground runs on the same port.",
  ];
  say(sentences.filter(Boolean).join(" "));
}

/** `show` gets nothing if the address holds no problem, or one that cannot be read. */
function followLink(show: (draft?: Draft) => void): void {
  try {
    show(draftOf(location.hash));
  } catch (error) {
    show();
    complain(error as Error);
  }
}

find("#run").onclick = () => workbench.run();
find("#draw").onclick = () => drawing.show();
find("#share").onclick = () => share().catch(complain);
find("#open").onclick = () => picker.click();
picker.onchange = () => {
  workbench.open([...(picker.files ?? [])]).catch(complain);
  picker.value = "";
};
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && workbench.run());
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") workbench.open([...event.dataTransfer.files]).catch(complain);
  });
}
addEventListener("hashchange", () => followLink((draft) => draft && workbench.receive(draft)));
followLink((draft) => workbench.start(draft));
