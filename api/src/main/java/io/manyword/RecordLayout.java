package io.manyword;

import java.lang.annotation.Annotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/**
 * The layout of a record class, with conversions both ways. Each component becomes a field of the same name.
 *
 * <pre>{@code
 * record Order(long id, @Capacity(12) String symbol, @Scale(2) BigDecimal price) {}
 *
 * RecordLayout<Order> format = RecordLayout.of(Order.class);
 * Table orders = store.table("orders", format.layout(), 1_000);
 * client.transact(tx -> format.set(tx.row(orders, 7), order));
 * Order stored = client.compute(tx -> format.get(tx.row(orders, 7)));
 * }</pre>
 *
 * <p>It is immutable, so make one and keep it. The conversions allocate.
 */
public final class RecordLayout<R extends Record> {
    /** The most bytes that a {@code String} component, as UTF-8, or a {@code byte[]} component holds. */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.RECORD_COMPONENT)
    public @interface Capacity {
        /** The number of bytes. All fields of a row together have at most 64 KiB. */
        int value();
    }

    /** The number of digits after the point of a {@code BigDecimal} component. */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.RECORD_COMPONENT)
    public @interface Scale {
        /** The number of digits, from 0 to 18. */
        int value();
    }

    private final Class<R> type;
    private final Layout layout;
    private final Constructor<R> constructor;
    private final List<Method> accessors;

    private RecordLayout(Class<R> type) {
        this.type = type;
        RecordComponent[] components = type.getRecordComponents();
        if (components == null) {
            throw new IllegalArgumentException("It is not a record class. Pass one.");
        }
        Layout.Builder builder = Layout.builder();
        for (RecordComponent component : components) {
            add(component, builder);
        }
        layout = builder.build();
        constructor = opened(canonicalConstructor(type, components));
        accessors = Arrays.stream(components)
                .map(component -> opened(component.getAccessor()))
                .toList();
    }

    /**
     * Components may be {@code long}, {@code int}, {@code double}, {@code boolean}, {@code BigDecimal} with a
     * {@link Scale}, and {@code String} or {@code byte[]} with a {@link Capacity}.
     *
     * @throws IllegalArgumentException for any other component, if the record exceeds a limit of {@link Layout}, or if
     *     its module hides it from this one
     */
    public static <R extends Record> RecordLayout<R> of(Class<R> type) {
        try {
            return new RecordLayout<>(type);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(type.getName() + " cannot be a row. " + e.getMessage(), e);
        }
    }

    /** The layout that has a field for each component, in the record's order. */
    public Layout layout() {
        return layout;
    }

    /**
     * A new record with the row's values. What the record's constructor throws is passed on.
     *
     * @throws IllegalArgumentException if the row has another layout
     */
    public R get(Row row) {
        checkLayout(row);
        Object[] values = new Object[accessors.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = row.getObject(layout.fields().get(i));
        }
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    /**
     * Sets every field, or none if it throws.
     *
     * @throws IllegalArgumentException if the row has another layout, or a component is null or does not fit
     */
    public void set(Row row, R value) {
        checkLayout(row);
        Row draft = layout.newRow();
        try {
            for (int i = 0; i < accessors.size(); i++) {
                draft.setObject(layout.fields().get(i), accessors.get(i).invoke(value));
            }
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
        row.copyFrom(draft);
    }

    private void checkLayout(Row row) {
        if (!row.layout().equals(layout)) {
            throw new IllegalArgumentException(type.getName() + " has layout \"" + layout + "\", but the row has \""
                    + row.layout() + "\". Give the record the same components in the same order.");
        }
    }

    private static void add(RecordComponent component, Layout.Builder builder) {
        String name = component.getName();
        Class<?> type = component.getType();
        checkAnnotation(component, Scale.class, type == BigDecimal.class);
        checkAnnotation(component, Capacity.class, type == String.class || type == byte[].class);
        if (type == long.class) {
            builder.longField(name);
        } else if (type == int.class) {
            builder.intField(name);
        } else if (type == double.class) {
            builder.doubleField(name);
        } else if (type == boolean.class) {
            builder.booleanField(name);
        } else if (type == BigDecimal.class) {
            builder.decimalField(name, component.getAnnotation(Scale.class).value());
        } else if (type == String.class) {
            builder.textField(name, component.getAnnotation(Capacity.class).value());
        } else if (type == byte[].class) {
            builder.bytesField(name, component.getAnnotation(Capacity.class).value());
        } else {
            throw new IllegalArgumentException("Component " + name + " has type " + type.getTypeName()
                    + ". Use long, int, double, boolean, BigDecimal, String or byte[].");
        }
    }

    private static void checkAnnotation(RecordComponent component, Class<? extends Annotation> kind, boolean needed) {
        if (component.isAnnotationPresent(kind) != needed) {
            throw new IllegalArgumentException("Component " + component.getName() + " has type "
                    + component.getType().getSimpleName() + ". " + (needed ? "Give it" : "Remove its")
                    + " @RecordLayout." + kind.getSimpleName() + ".");
        }
    }

    private static <R> Constructor<R> canonicalConstructor(Class<R> type, RecordComponent[] components) {
        try {
            return type.getDeclaredConstructor(
                    Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException e) {
            throw unwrap(e);
        }
    }

    private <M extends AccessibleObject> M opened(M member) {
        if (!member.trySetAccessible()) {
            throw new IllegalArgumentException("It is hidden by " + type.getModule() + ". Add \"opens "
                    + type.getPackageName() + " to io.manyword;\" there, or make it public in an exported package.");
        }
        return member;
    }

    private static RuntimeException unwrap(ReflectiveOperationException e) {
        Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
        if (cause instanceof Error error) {
            throw error;
        }
        return cause instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(cause);
    }
}
