package io.manyword.replication.wire;

/** Finds what went wrong beneath the layers of Ratis and gRPC. */
public final class Failure {
    private Failure() {}

    /** On one line, and without a full stop. */
    public static String rootMessage(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = root.getMessage();
        return message == null
                ? root.getClass().getSimpleName()
                : message.lines().findFirst().orElse("").replaceFirst("\\.$", "");
    }
}
