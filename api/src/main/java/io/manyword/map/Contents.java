package io.manyword.map;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Equality that looks inside arrays, and inside records that may hold them. */
final class Contents {
    /** Not the accessors, which a record may override to hide part of its state. */
    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Arrays.stream(type.getDeclaredFields())
                    .filter(field -> !Modifier.isStatic(field.getModifiers()))
                    .filter(Field::trySetAccessible)
                    .toList();
        }
    };

    private static final Set<Class<?>> PLAIN = Set.of(
            Boolean.class,
            Byte.class,
            Short.class,
            Character.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            String.class);

    private Contents() {}

    static boolean areEqual(@Nullable Object first, @Nullable Object second) {
        return Objects.equals(first, second) || haveSameParts(first, second, Contents::areEqual);
    }

    /** The key, or for an array something whose {@code equals} and {@code hashCode} go by its bytes. */
    static @Nullable Object byContent(@Nullable Object key) {
        return key instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : key;
    }

    /** Trusts no {@code equals} but those of the JDK's plain values, so it is false for most other classes. */
    static boolean areProvablyAlike(@Nullable Object first, @Nullable Object second) {
        if (first == null || PLAIN.contains(first.getClass())) {
            return Objects.equals(first, second);
        }
        // A reader that reuses its array has overwritten the first reading with the second.
        boolean reused = first == second && first.getClass().isArray() && Array.getLength(first) > 0;
        return !reused && haveSameParts(first, second, Contents::areProvablyAlike);
    }

    private static boolean haveSameParts(
            @Nullable Object first, @Nullable Object second, BiPredicate<@Nullable Object, @Nullable Object> same) {
        if (first instanceof Object[] left && second instanceof Object[] right) {
            return left.length == right.length
                    && IntStream.range(0, left.length).allMatch(i -> same.test(left[i], right[i]));
        }
        if (first instanceof Record left && second instanceof Record right && left.getClass() == right.getClass()) {
            // A record that its module does not open has no fields here.
            List<Field> fields = FIELDS.get(left.getClass());
            return !fields.isEmpty()
                    && fields.stream().allMatch(part -> same.test(component(left, part), component(right, part)));
        }
        return first != null && first.getClass().isArray() && Objects.deepEquals(first, second);
    }

    private static @Nullable Object component(Record record, Field field) {
        try {
            return field.get(record);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("Cannot compare two values, because " + field + " cannot be read.", e);
        }
    }
}
