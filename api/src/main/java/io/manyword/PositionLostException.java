package io.manyword;

/** A feed or a consumer is at a position that the store's journal no longer has. It must start again from a snapshot. */
public final class PositionLostException extends ManywordException {
    private static final long serialVersionUID = 1;

    PositionLostException(String message) {
        super(message, null);
    }
}
