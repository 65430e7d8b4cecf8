/** A mistake in the arguments or in a file. Its message says all that the user needs. */
final class BadInput extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadInput(String message) {
        super(message);
    }

    static long parseNumber(String text, String meaning) {
        try {
            return Long.parseLong(text.strip());
        } catch (NumberFormatException e) {
            throw new BadInput("The " + meaning + " must be a whole number, not \"" + text + "\".");
        }
    }
}
