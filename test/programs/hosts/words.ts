export const loudly = (text: string): string => text.toUpperCase();
