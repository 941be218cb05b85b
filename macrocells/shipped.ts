/** How the names of the shipped library's files begin. No relative path of a user's file begins so. */
export const SHIPPED_FOLDER = 'macrocells:';
