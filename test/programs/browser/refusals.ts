export async function refusalOf(body: () => unknown): Promise<string> {
  try {
    await body();
  } catch (error) {
    const { code, name, message } = error as Error & { code?: string };
    return `${code ?? name}: ${message}`;
  }
  return "nothing was thrown";
}
