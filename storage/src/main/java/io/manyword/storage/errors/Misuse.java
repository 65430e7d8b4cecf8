package io.manyword.storage.errors;

/** The errors for mistakes that many calls can make. */
public final class Misuse {
    private Misuse() {}

    public static IllegalStateException readOnly(Object store, String action) {
        return new IllegalStateException(
                "Cannot " + action + ": " + store + " is open read-only. Open it without StoreOptions.readOnly.");
    }
}
