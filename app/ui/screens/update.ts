import type { UpdateNotice } from "../../api.ts";
import { ICONS } from "../icons.ts";
import { MenuDialog } from "../menu.ts";
import type { Ui } from "../ui.ts";

class UpdateDialog extends MenuDialog {}

/** Each notice takes the place of the one before. */
export function tellOfUpdate(ui: Ui, notice: UpdateNotice): void {
  const { update, actions } = ui.words;
  if (ui.stack.at(-1) instanceof UpdateDialog) ui.close();
  const failed = notice.stage === "refused" || notice.stage === "rolled-back";
  ui.open(
    new UpdateDialog(ui, {
      icon: failed ? ICONS.warning : ICONS.settings,
      title: notice.stage === "refused" ? update.refused : update.title,
      message: notice.stage === "refused" ? update.reasons[notice.why] : update.stages[notice.stage],
      items: () => [{ icon: ICONS.check, label: actions.close, choose: () => ui.close() }],
    }),
  );
}
