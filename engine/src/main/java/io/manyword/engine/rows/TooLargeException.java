package io.manyword.engine.rows;

/** An attempt has met a limit on its size. The message follows the words "A transaction on" and the store's name. */
public final class TooLargeException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    public TooLargeException(String message) {
        super(message);
    }
}
