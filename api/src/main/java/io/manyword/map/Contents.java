package io.manyword.map;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Equality that looks inside arrays, and inside records that may hold them. */
final class Contents {
    private static final ClassValue<List<Method>> ACCESSORS = new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
            return Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getAccessor)
                    .filter(Method::trySetAccessible)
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

    /** Trusts no {@code equals} but those of the JDK's plain values, so it is false for most other classes. */
    static boolean areProvablyAlike(@Nullable Object first, @Nullable Object second) {
        return (first == null || PLAIN.contains(first.getClass()))
                ? Objects.equals(first, second)
                : haveSameParts(first, second, Contents::areProvablyAlike);
    }

    private static boolean haveSameParts(
            @Nullable Object first, @Nullable Object second, BiPredicate<@Nullable Object, @Nullable Object> same) {
        if (first instanceof Object[] left && second instanceof Object[] right) {
            return left.length == right.length
                    && IntStream.range(0, left.length).allMatch(i -> same.test(left[i], right[i]));
        }
        if (first instanceof Record left && second instanceof Record right && left.getClass() == right.getClass()) {
            // A record that its module hides has no accessors here.
            List<Method> accessors = ACCESSORS.get(left.getClass());
            return !accessors.isEmpty()
                    && accessors.stream().allMatch(part -> same.test(component(left, part), component(right, part)));
        }
        return first != null && first.getClass().isArray() && Objects.deepEquals(first, second);
    }

    private static @Nullable Object component(Record record, Method accessor) {
        try {
            return accessor.invoke(record);
        } catch (IllegalAccessException | InvocationTargetException e) {
            throw new IllegalStateException("Cannot compare two values, because " + accessor + " failed.", e);
        }
    }
}
