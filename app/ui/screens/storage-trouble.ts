import type { StorageProblem } from "../../api.ts";
import { ICONS } from "../icons.ts";
import { MenuDialog } from "../menu.ts";
import type { Ui } from "../ui.ts";

export function tellOfStorage(ui: Ui, document: string, problem: StorageProblem): void {
  const { storage, actions } = ui.words;
  const names: Readonly<Record<string, string | undefined>> = storage.documents;
  ui.open(
    new MenuDialog(ui, {
      icon: ICONS.warning,
      title: names[document] ?? storage.title,
      message: storage.problems[problem],
      items: () => [{ icon: ICONS.check, label: actions.close, choose: () => ui.close() }],
    }),
  );
}
