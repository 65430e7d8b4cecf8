package io.manyword;

/**
 * A client died, or a call of its failed, in the middle of an operation on a {@link Consensus}, a
 * {@link BlockingWord} or a {@link BlockingArray}. That object can no longer be changed. The rest of the store is unharmed.
 */
public final class DeadParticipantException extends ManywordException {
    private static final long serialVersionUID = 1;

    DeadParticipantException(String message) {
        super(message, null);
    }
}
