/**
 * Removes the spaces and invisible marks that a pasted number or code may contain. Digits of every script are kept.
 */
export const keepDigits = (text: string) => text.replace(/\P{Nd}/gu, '');
