package io.manyword.map;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

    private Contents() {}

    static boolean areEqual(@Nullable Object first, @Nullable Object second) {
        if (first instanceof Object[] left && second instanceof Object[] right) {
            return left.length == right.length
                    && IntStream.range(0, left.length).allMatch(i -> areEqual(left[i], right[i]));
        }
        return Objects.deepEquals(first, second)
                || (first instanceof Record left && second instanceof Record right && haveEqualComponents(left, right));
    }

    private static boolean haveEqualComponents(Record first, Record second) {
        // A record that its module hides has no accessors here.
        List<Method> accessors = ACCESSORS.get(first.getClass());
        return first.getClass() == second.getClass()
                && !accessors.isEmpty()
                && accessors.stream().allMatch(part -> areEqual(component(first, part), component(second, part)));
    }

    private static @Nullable Object component(Record record, Method accessor) {
        try {
            return accessor.invoke(record);
        } catch (IllegalAccessException | InvocationTargetException e) {
            throw new IllegalStateException("Cannot compare two values, because " + accessor + " failed.", e);
        }
    }
}
