package io.manyword.transaction;

/**
 * Unwinds a transaction's function whose rows are out of date. It is an {@link Error} so that
 * {@code catch (Exception e)} lets it pass; if it is caught all the same, the attempt is still run again.
 */
final class Conflict extends Error {
    @SuppressWarnings("StaticAssignmentOfThrowable") // It has no stack trace, and a new one would be garbage.
    static final Conflict INSTANCE = new Conflict();

    private static final long serialVersionUID = 1;

    private Conflict() {
        super("The transaction met a conflict and will run again. Do not catch this.", null, false, false);
    }
}
