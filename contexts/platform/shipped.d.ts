/** The text of every shipped `.ara` file, by its name from the package's root, in order. The build writes it. */
export const SHIPPED: Readonly<Record<string, string>>;
