package io.manyword;

import org.jspecify.annotations.Nullable;

/**
 * The file is foreign, empty, truncated, damaged, doubtful, of a newer format, or on a network file system. Or it was replaced
 * while it was open, as a replica's is by a rebuild.
 */
public final class InvalidStoreException extends ManywordException {
    private static final long serialVersionUID = 1;

    InvalidStoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
