package io.manyword.storage.role;

/** A write to a member of a group that is not its primary. Nothing was committed. */
public final class WriteRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String primary;

    WriteRefusedException(String message, String primary) {
        super(message);
        this.primary = primary;
    }

    /** Empty if none is known. */
    public String primary() {
        return primary;
    }
}
