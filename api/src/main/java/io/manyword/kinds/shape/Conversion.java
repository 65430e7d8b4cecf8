package io.manyword.kinds.shape;

import io.manyword.kinds.history.Defaults;
import io.manyword.kinds.history.Generation;
import io.manyword.layout.RowShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries rows from one of an object's layouts to another. Any thread may use it. */
public final class Conversion {
    /** What a field starts as in a row that comes from the first layout. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Start(FieldSlot field, long number, byte[] bytes) {}

    /** By the position in the first layout. Null for a field that the second lacks. */
    private final @Nullable FieldCopy[] byPosition;

    private final FieldCopy[] shared;

    /** Those of the shared fields that have values which do not fit. */
    private final FieldCopy[] narrowed;

    private final FieldSlot[] lost;
    private final Start[] defaults;

    /** @param values the defaults of the second layout's fields, by their numbers */
    public Conversion(Generation from, Generation to, Map<Integer, String> values) {
        this(from, from, to, values);
    }

    /** Carries only the fields that {@code chosen} has too. */
    public Conversion(Generation chosen, Generation from, Generation to, Map<Integer, String> values) {
        List<RowShape.Place> sources = from.shape().places();
        List<RowShape.Place> targets = to.shape().places();
        byPosition = new FieldCopy[sources.size()];
        List<FieldCopy> copies = new ArrayList<>();
        List<FieldSlot> missing = new ArrayList<>();
        for (int i = 0; i < sources.size(); i++) {
            int there = from.positionIn(to, i);
            if (there < 0) {
                missing.add(new FieldSlot(sources.get(i)));
            } else if (from.positionIn(chosen, i) >= 0) {
                FieldCopy copy = new FieldCopy(sources.get(i), targets.get(there));
                byPosition[i] = copy;
                copies.add(copy);
            }
        }
        List<Start> starts = new ArrayList<>();
        for (int i = 0; i < targets.size(); i++) {
            String value = values.get(to.numbers().get(i));
            if (value != null && to.positionIn(from, i) < 0) {
                FieldSlot field = new FieldSlot(targets.get(i));
                starts.add(
                        field.hasLength
                                ? new Start(field, 0, Defaults.bytes(value))
                                : new Start(field, Defaults.bits(field.place.type(), value), new byte[0]));
            }
        }
        shared = copies.toArray(FieldCopy[]::new);
        narrowed = copies.stream().filter(FieldCopy::mayMisfit).toArray(FieldCopy[]::new);
        lost = missing.toArray(FieldSlot[]::new);
        defaults = starts.toArray(Start[]::new);
    }

    /** Null if the second layout lacks the field at that position of the first. */
    public @Nullable FieldCopy field(int position) {
        return byPosition[position];
    }

    /** Says which of the row's values the second layout cannot hold, as in "null in a:int?, which a:int cannot hold". Else null. */
    public @Nullable String misfit(RowAt row) {
        for (FieldCopy field : narrowed) {
            String value = field.misfit(row);
            if (value != null) {
                return field.describe(value);
            }
        }
        return null;
    }

    /** A field that the second layout lacks and in which the row has something other than zero or null, or else null. */
    public RowShape.@Nullable Place lostValue(RowAt row) {
        for (FieldSlot field : lost) {
            if ((field.hasLength ? field.length(row) : field.number(row.copies().values, row.start())) != 0) {
                return field.place;
            }
        }
        return null;
    }

    /** Sets the fields that both layouts have. The values must fit, and the caller has noted the change. */
    public void copy(RowAt source, RowAt target) {
        for (FieldCopy field : shared) {
            field.copy(source, target);
        }
    }

    /**
     * The same for a target that is either zeros or a copy of the source's earlier words. It spares the long values that are there.
     */
    void update(RowAt source, long[] earlier, int earlierStart, RowAt target) {
        int from = source.start();
        int to = target.start();
        for (FieldCopy field : shared) {
            if (field.isPlainWord) {
                target.copies().values[to + field.to.word] = source.copies().values[from + field.from.word];
            } else if (!field.hasCopiedLongValue(source, earlier, earlierStart, target)) {
                field.copy(source, target);
            }
        }
        giveDefaults(target);
    }

    /** Makes a row of zeros what the first layout's row of zeros becomes. The caller has noted the change. */
    public void start(RowAt target) {
        for (FieldCopy field : shared) {
            field.to.setPresent(target, !field.from.place.type().nullable());
        }
        giveDefaults(target);
    }

    /** Each of those fields is zeros, or has its default already. */
    private void giveDefaults(RowAt target) {
        for (Start start : defaults) {
            FieldSlot field = start.field();
            if (!field.hasLength) {
                field.setNumber(target.copies().values, target.start(), start.number());
            } else if (field.length(target) == 0) {
                field.write(target, start.bytes(), start.bytes().length);
            }
            field.setPresent(target, true);
        }
    }
}
