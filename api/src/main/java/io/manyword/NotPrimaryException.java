package io.manyword;

import java.util.Optional;

/** A write to a replicated store that is not its group's primary. It has had no effect. */
public final class NotPrimaryException extends ManywordException {
    private static final long serialVersionUID = 1;

    private final String primary;

    NotPrimaryException(String message, String primary) {
        super(message, null);
        this.primary = primary;
    }

    /** The primary that the store's node last knew of, as {@code ID=HOST:PORT}. Empty during an election. */
    public Optional<String> primary() {
        return primary.isEmpty() ? Optional.empty() : Optional.of(primary);
    }
}
