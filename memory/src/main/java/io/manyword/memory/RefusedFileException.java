package io.manyword.memory;

import java.io.IOException;

/** A file cannot be made as it must be. The message gives the cause, in lower case, and then a remedy. */
public final class RefusedFileException extends IOException {
    private static final long serialVersionUID = 1;

    public RefusedFileException(String causeAndRemedy) {
        super(causeAndRemedy);
    }
}
