package io.manyword.storage.file;

/** A file cannot serve as a store. The message goes on from the file's name: "is empty. ...". */
public final class UnusableFileException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UnusableFileException(String predicate) {
        super(predicate);
    }

    static UnusableFileException truncated(long actualBytes, long expectedBytes) {
        return new UnusableFileException("is truncated: it has " + actualBytes + " bytes, but had at least "
                + expectedBytes + ". Restore it from a complete copy.");
    }
}
