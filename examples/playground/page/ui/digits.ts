/** A pasted number or code may bring spaces and invisible marks. The digits of every script are kept. */
export const keepDigits = (text: string) => text.replace(/\P{Nd}/gu, '');
