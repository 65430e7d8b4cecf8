package io.manyword;

import io.manyword.kinds.history.Request;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleConsumer;

/**
 * What {@link Store#alter} cannot tell from the new layout alone. Options are immutable, and each method returns a changed copy.
 *
 * <pre>{@code
 * store.alter("orders", layout, AlterOptions.defaults().rename("qty", "shares").defaultValue("venue", "XNAS"));
 * }</pre>
 */
public final class AlterOptions {
    private static final AlterOptions DEFAULTS =
            new AlterOptions(Map.of(), Set.of(), Map.of(), false, false, share -> {});

    final boolean dryRun;
    final DoubleConsumer progress;

    private final Map<String, String> renames;
    private final Set<String> removals;
    private final Map<String, Object> values;
    private final boolean revert;

    private AlterOptions(
            Map<String, String> renames,
            Set<String> removals,
            Map<String, Object> values,
            boolean revert,
            boolean dryRun,
            DoubleConsumer progress) {
        this.renames = Map.copyOf(renames);
        this.removals = Set.copyOf(removals);
        this.values = Map.copyOf(values);
        this.revert = revert;
        this.dryRun = dryRun;
        this.progress = progress;
    }

    /** Fields are matched by name, none is removed, and new ones start as zeros or null. */
    public static AlterOptions defaults() {
        return DEFAULTS;
    }

    /**
     * The stored field {@code from} is the field {@code to} of the new layout.
     *
     * @throws IllegalArgumentException if another option renames or removes {@code from}, or renames a field to {@code to}
     */
    public AlterOptions rename(String from, String to) {
        checkUnused(from);
        if (renames.containsValue(Objects.requireNonNull(to, "to")) || from.equals(to)) {
            throw new IllegalArgumentException(
                    "Two fields would be named \"" + to + "\", or one keeps its name. Leave out one rename.");
        }
        Map<String, String> more = new HashMap<>(renames);
        more.put(from, to);
        return new AlterOptions(more, removals, values, revert, dryRun, progress);
    }

    /** These stored fields go, with their values. */
    public AlterOptions remove(String... fields) {
        List.of(fields).forEach(this::checkUnused);
        Set<String> more = new HashSet<>(removals);
        more.addAll(List.of(fields));
        return new AlterOptions(renames, more, values, revert, dryRun, progress);
    }

    /**
     * If the alter adds this field, every row gets the value. So does each row that is added later through a layout that lacks the
     * field.
     *
     * @param value of the class that {@link Row#setObject} takes, or a {@code Long} or {@code Integer} for any exact number. Text and
     *     bytes may have up to 256 bytes.
     */
    public AlterOptions defaultValue(String field, Object value) {
        Map<String, Object> more = new HashMap<>(values);
        more.put(field, value instanceof byte[] bytes ? bytes.clone() : Objects.requireNonNull(value, "value"));
        return new AlterOptions(renames, removals, more, revert, dryRun, progress);
    }

    /**
     * Whether to go back to the layout of an earlier alter even if that narrows a field. By default such a call is taken for an older
     * program that repeats its alter, and does nothing.
     */
    public AlterOptions revert(boolean on) {
        return new AlterOptions(renames, removals, values, on, dryRun, progress);
    }

    /** Whether only to check the change and every row, and change nothing. That works on a read-only store too. */
    public AlterOptions dryRun(boolean on) {
        return new AlterOptions(renames, removals, values, revert, on, progress);
    }

    /**
     * The listener gets the share of the work that is done, from 0 to 1, every few thousand rows and on the calling thread. If it
     * throws, the alter is given up.
     */
    public AlterOptions onProgress(DoubleConsumer listener) {
        return new AlterOptions(
                renames, removals, values, revert, dryRun, Objects.requireNonNull(listener, "listener"));
    }

    Request requestFor(Layout layout) {
        return new Request(layout.shape, renames, removals, values, revert);
    }

    private void checkUnused(String field) {
        if (renames.containsKey(Objects.requireNonNull(field, "field")) || removals.contains(field)) {
            throw new IllegalArgumentException(
                    "The field \"" + field + "\" is renamed or removed twice. Leave one of the two out.");
        }
    }
}
