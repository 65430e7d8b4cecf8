package io.manyword;

/**
 * A {@linkplain Client#view view} or a snapshot could not begin, or could not go on. All that it had read until then was
 * right, the store is unharmed, and a new view may succeed.
 */
public final class ViewFailedException extends ManywordException {
    private static final long serialVersionUID = 1;

    ViewFailedException(String message) {
        super(message, null);
    }
}
