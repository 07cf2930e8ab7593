import { throwInvalidOption } from '../protocol/error.js';

/** Throws for an argument that the SDK would not take. */
export function expectArgument(isValid: boolean, name: string, found: unknown, expected: string): void {
  if (!isValid) throwInvalidOption(name, found, expected);
}

/** A count of 0 means all. An index of 0 is read as 1, because an app that sends it means the first item. */
export function parsePage(
  recordCount: unknown,
  startIndex: unknown,
): { recordCount: number; startIndex: number } {
  for (const [name, value] of Object.entries({ recordCount, startIndex })) {
    expectArgument(/^\d{0,9}$/.test(String(value ?? '')), name, value, 'a whole number from 0');
  }
  return { recordCount: Number(recordCount ?? 0), startIndex: Number(startIndex) || 1 };
}

export function dropEmptyFilters<Filters extends Record<string, string>>(filters: Filters): Partial<Filters> {
  return Object.fromEntries(Object.entries(filters).filter(([, value]) => value)) as Partial<Filters>;
}
