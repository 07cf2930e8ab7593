// 97be511 reached SQLite through libsql, which is no longer installed. This is the part of it that the release used.
import { DatabaseSync } from '@photostructure/sqlite';

export default class Libsql {
  #database;

  constructor(path) {
    this.#database = new DatabaseSync(path);
  }

  get open() {
    return this.#database.isOpen;
  }

  get inTransaction() {
    return this.#database.isTransaction;
  }

  exec(text) {
    this.#database.exec(text);
  }

  prepare(text) {
    const statement = this.#database.prepare(text);
    return {
      reader: statement.columns().length > 0,
      all: (values) => statement.all(...values),
      run: (values) => statement.run(...values),
    };
  }

  close() {
    this.#database.close();
  }
}
