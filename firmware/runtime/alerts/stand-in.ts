import { OSD_HEIGHT, type Alert, type Key, type Shape, type Size } from "../../../app/api.ts";

/** The firmware does not know the viewer's language, so each is in those of the countries that send it. */
const HEADINGS: Readonly<Record<Alert["kind"], readonly [string, string]>> = {
  earthquake: ["緊急地震速報", "Earthquake warning · Alerta de sismo"],
  emergency: ["緊急警報放送", "Emergency · Emergencia · Emergência"],
  eas: ["Emergency alert", "Alerta de emergencia"],
  alarm: ["緊急警報", "Emergency · Emergencia · Emergência"],
  audio: ["Emergency announcement", "Anuncio de emergencia"],
};
const URGENCY = Object.keys(HEADINGS);
const CARD = { y: 170, height: 380, margin: 0.07, padding: 24 };
const DETAIL = { y: 380, size: 30, height: 42, lines: 3 };

type Wrap = (text: string, size: number, width: number, mostLines: number) => string[];

/** A plain warning that the firmware shows by itself, for as long as the app has not taken the alerts over. */
export class StandIn {
  private alerts: readonly Alert[] = [];
  private dismissed: readonly Alert[] = [];

  constructor(
    private readonly screen: Size,
    private readonly wrap: Wrap,
  ) {}

  /** The one on the screen. */
  get alert(): Alert | undefined {
    return this.alerts
      .filter((alert) => !alert.test && alert.state !== "cancel" && !this.dismissed.includes(alert))
      .sort((a, b) => URGENCY.indexOf(a.kind) - URGENCY.indexOf(b.kind))[0];
  }

  show(alerts: readonly Alert[]): void {
    this.alerts = alerts;
  }

  /** Returns true if it has used the key. */
  press(key: Key): boolean {
    if (!this.alert || (key !== "ok" && key !== "back")) return false;
    this.dismissed = this.alerts;
    return true;
  }

  /** For a screen as wide as its shape makes it. */
  draw(): Shape[] | undefined {
    const { alert, screen } = this;
    if (!alert) return undefined;
    const units = (OSD_HEIGHT * screen.width) / screen.height;
    const card = { x: units * CARD.margin, y: CARD.y, width: units * (1 - 2 * CARD.margin), height: CARD.height };
    const width = card.width - 2 * CARD.padding;
    const line = (text: string, y: number, size: number): Shape => {
      const style = { size, colour: "#ffffff", weight: "bold", align: "centre" } as const;
      return { kind: "text", x: card.x + CARD.padding, y, width, height: 1.4 * size, text, ...style };
    };
    const [heading, translation] = HEADINGS[alert.kind];
    const detail = alert.kind === "eas" ? `${alert.title} ${alert.text}` : alert.areas.join(", ");
    return [
      { kind: "box", ...card, radius: 20, fill: "#c4161c" },
      line(heading, CARD.y + 30, 56),
      line(translation, CARD.y + 124, 36),
      ...this.wrap(detail, DETAIL.size, 0.9 * width, DETAIL.lines).map((text, index) =>
        line(text, DETAIL.y + index * DETAIL.height, DETAIL.size),
      ),
    ];
  }
}
