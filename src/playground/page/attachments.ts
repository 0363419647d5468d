// The meshes and tables of each draft. They are too large for the storage that holds the texts.

const STORE = "attachments";

const settled = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open("chronomesh", 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  return settled(request);
}

/** A `File` from a disk can no longer be read once that file has changed, so what is kept is a copy. */
export const copyOf = async (file: File): Promise<File> => new File([await file.arrayBuffer()], file.name);

/** Where the browser refuses to store them, they last as long as the tab, and the page then asks for them again. */
export class Attachments {
  private readonly database = openDatabase().catch(() => undefined);
  private readonly unstored = new Map<string, readonly File[]>();

  async of(id: string): Promise<readonly File[]> {
    const store = (await this.database)?.transaction(STORE).objectStore(STORE);
    const stored: File[] | undefined = store && (await settled(store.get(id)).catch(() => undefined));
    return this.unstored.get(id) ?? stored ?? [];
  }

  /** For this tab only. */
  lend(id: string, files: readonly File[]): void {
    this.unstored.set(id, files);
  }

  async keep(id: string, files: readonly File[]): Promise<void> {
    this.lend(id, files);
    const transaction = (await this.database)?.transaction(STORE, "readwrite");
    if (!transaction) return;
    if (files.length > 0) transaction.objectStore(STORE).put(files, id);
    else transaction.objectStore(STORE).delete(id);
    transaction.oncomplete = () => this.unstored.get(id) === files && this.unstored.delete(id);
  }
}
