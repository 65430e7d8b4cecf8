package io.manyword;

/**
 * A transaction went beyond {@link StoreOptions#maxWrittenRows} or {@link StoreOptions#maxReadRows}, or needed more of the
 * Java heap than it can have. The message says which. Nothing was changed, and the client can be used again.
 */
public final class TransactionTooLargeException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    TransactionTooLargeException(String message, Throwable cause) {
        super(message, cause);
    }
}
