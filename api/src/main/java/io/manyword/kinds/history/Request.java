package io.manyword.kinds.history;

import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import io.manyword.storage.errors.StorageException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of an alter. Parts that the object already has are passed over, so that one request brings any earlier
 * layout up to date.
 *
 * @param renames from the stored name to the new one
 * @param mayRevert whether to go back to the layout of an earlier alter even if that loses something
 */
public record Request(
        RowShape shape,
        Map<String, String> renames,
        Set<String> removals,
        Map<String, Object> defaults,
        boolean mayRevert) {
    /**
     * The history after the alter, or null if there is nothing to do.
     *
     * @param object names it in errors
     */
    public @Nullable History applyTo(History history, String object) {
        Map<String, String> spelled = checkedDefaults();
        Generation stored = history.stored();
        Generation earlier = history.find(shape.toString());
        if (stored.hasLayout(shape.toString())) {
            checkChangesNoMeaning(stored, object);
            return null;
        }
        List<String> sources = shape.places().stream()
                .map(place -> sourceOf(place.name(), stored))
                .toList();
        if (earlier != null && !earlier.request().isEmpty() && !mayRevert && wouldLose(stored, sources)) {
            // An older program has started again, and must not undo what a newer one did.
            return null;
        }
        checkKeepsFields(stored, sources, object);
        int next = history.nextNumber();
        List<Integer> numbers = new ArrayList<>();
        Map<Integer, String> values = new HashMap<>();
        for (int i = 0; i < sources.size(); i++) {
            RowShape.Place field = shape.places().get(i);
            int source = stored.positionOf(sources.get(i));
            int number = source < 0 ? next++ : stored.numbers().get(source);
            String value =
                    source < 0 ? spelled.get(field.name()) : history.defaults().get(number);
            if (source >= 0) {
                checkType(stored.shape().places().get(source), field, value, object);
            }
            numbers.add(number);
            if (value != null) {
                values.put(number, value);
            }
        }
        return history.followedBy(new Generation(shape, numbers, fingerprint()), next, values);
    }

    /** The stored field that the new one of that name comes from, or the empty string. */
    private String sourceOf(String name, Generation stored) {
        for (Map.Entry<String, String> rename : renames.entrySet()) {
            if (rename.getValue().equals(name) && stored.positionOf(rename.getKey()) >= 0) {
                return rename.getKey();
            }
        }
        return stored.positionOf(name) < 0 || renames.containsKey(name) || removals.contains(name) ? "" : name;
    }

    private boolean wouldLose(Generation stored, List<String> sources) {
        for (RowShape.Place field : stored.shape().places()) {
            int position = sources.indexOf(field.name());
            if (position < 0
                    ? !removals.contains(field.name())
                    : !holdsAll(shape.places().get(position).type(), field.type())) {
                return true;
            }
        }
        return false;
    }

    private static boolean holdsAll(FieldType to, FieldType from) {
        if (!isConvertible(from, to) || (from.nullable() && !to.nullable())) {
            return false;
        }
        if (from.hasLength()) {
            return to.isUnlimited() || (!from.isUnlimited() && to.size() >= from.size());
        }
        return to.size() >= from.size() && (to.form() != FieldType.Form.INT || from.form() == FieldType.Form.INT);
    }

    private static boolean isConvertible(FieldType from, FieldType to) {
        return from.form() == to.form() || (Numbers.isExact(from) && Numbers.isExact(to));
    }

    private Map<String, String> checkedDefaults() {
        Generation wanted = Generation.first(shape);
        for (String name : renames.values()) {
            checkHas(wanted, name, "rename a field to");
        }
        Map<String, String> spelled = new HashMap<>();
        defaults.forEach((name, value) -> {
            checkHas(wanted, name, "give a default to");
            spelled.put(name, Defaults.spell(shape.places().get(wanted.positionOf(name)), value));
        });
        return spelled;
    }

    private void checkHas(Generation wanted, String name, String action) {
        if (wanted.positionOf(name) < 0) {
            throw new IllegalArgumentException("Cannot " + action + " \"" + name + "\": the new layout \"" + shape
                    + "\" has no such field. Correct the name.");
        }
    }

    /** A handle knows its fields by its layout's text, so two layouts in a row must differ. */
    private void checkChangesNoMeaning(Generation stored, String object) {
        boolean touchesFields = renames.keySet().stream().anyMatch(name -> stored.positionOf(name) >= 0)
                || removals.stream().anyMatch(name -> stored.positionOf(name) >= 0);
        if (touchesFields && !stored.request().equals(fingerprint())) {
            throw StorageException.mismatch(
                    object + " has layout \"" + shape
                            + "\" already, so old code could not tell that its fields were renamed or removed. Give them names that it does not have.");
        }
    }

    private void checkKeepsFields(Generation stored, List<String> sources, String object) {
        renames.forEach((from, to) -> {
            if (stored.positionOf(from) < 0 && stored.positionOf(to) < 0) {
                throw StorageException.mismatch(object + " has no field \"" + from + "\" to rename: its layout is \""
                        + stored.shape() + "\". Correct the name.");
            }
        });
        for (RowShape.Place field : stored.shape().places()) {
            if (!sources.contains(field.name()) && !removals.contains(field.name())) {
                throw StorageException.mismatch(
                        object + " has the field " + field + ", which \"" + shape
                                + "\" would lose. Nothing was changed. Keep it, or name it in AlterOptions.rename or AlterOptions.remove.");
            }
        }
    }

    private static void checkType(RowShape.Place from, RowShape.Place to, @Nullable String value, String object) {
        if (!isConvertible(from.type(), to.type())) {
            throw StorageException.mismatch(
                    object + " has the field " + from + ", which cannot become " + to
                            + ". Only int, long and decimal change into each other. Add a field, copy the values, and remove the old one.");
        }
        if (value != null && !Defaults.fits(to.type(), value)) {
            throw StorageException.mismatch(object + " has a default for " + from + " that " + to
                    + " cannot hold. Nothing was changed. Use a wider type.");
        }
    }

    private String fingerprint() {
        return Integer.toHexString((new TreeMap<>(renames) + " " + new TreeSet<>(removals)).hashCode());
    }
}
