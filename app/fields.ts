// Reading stored JSON, which people edit: a value of the wrong kind counts as absent.

export type Fields = Readonly<Record<string, unknown>>;

export const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value !== null ? (value as Fields) : {};
export const itemsOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
export const numberOf = (value: unknown): number | undefined => (typeof value === "number" ? value : undefined);
export const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
/** False is left out of what is stored. */
export const flagOf = (value: unknown): true | undefined => value === true || undefined;

export function choiceOf<Choice>(choices: readonly Choice[], value: unknown): Choice | undefined {
  const tidied = textOf(value)?.normalize("NFKC").trim().toLowerCase();
  return choices.find((choice) => choice === value) ?? choices.find((choice) => choice === tidied);
}

export function parseFields(text: string | undefined): Fields {
  try {
    return fieldsOf(JSON.parse(text ?? "{}"));
  } catch {
    return {};
  }
}
