package io.manyword;

/**
 * The store holds something other than what was asked for: another layout, size or kind of object, or lower limits. Or a stored
 * value does not fit the new layout of an alter, or the earlier layout of a handle.
 */
public final class MismatchException extends ManywordException {
    private static final long serialVersionUID = 1;

    MismatchException(String message) {
        super(message, null);
    }
}
