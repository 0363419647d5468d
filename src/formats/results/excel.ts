/*
 * Excel reads a CSV file as UTF-8 only if it starts with a byte order mark, which most programs would take for a part
 * of the first heading. So a table is written without one, and gets a marked copy if it holds more than ASCII.
 */

export const BYTE_ORDER_MARK = "\ufeff";

export const needsExcelCopy = (text: string): boolean => /\P{ASCII}/u.test(text);

export const excelName = (name: string): string => name.replace(/\.csv$/, ".excel.csv");
