import { DOCUMENTS, type DocumentName, type StartEvent } from "../../../app/api.ts";
import type { Documents } from "../storage/documents.ts";

/** The app's documents as it last left them, which an app that is started again gets back even if they cannot be saved. */
export class AppDocuments {
  private readonly latest: Partial<Record<DocumentName, string>> = {};

  constructor(private readonly documents: Documents) {}

  get texts(): StartEvent["documents"] {
    return this.latest;
  }

  async load(): Promise<void> {
    for (const name of Object.keys(DOCUMENTS) as DocumentName[])
      this.latest[name] = await this.documents.load(name, DOCUMENTS[name]);
  }

  store(name: DocumentName, text: string): void {
    this.latest[name] = text;
    this.documents.save(name, text);
  }
}
