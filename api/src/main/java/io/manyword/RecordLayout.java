package io.manyword;

import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import java.lang.annotation.Annotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a record class, with conversions both ways. Each component becomes a field of the same name.
 *
 * <pre>{@code
 * record Order(long id, String symbol, @Scale(2) BigDecimal price, @Nullable String note) {}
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
    /** The most bytes that a {@code String} component, as UTF-8, or a {@code byte[]} component holds. Every row then has room for
     * all of them. Without it, a value takes the room that it needs. */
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

    /**
     * Lets a {@code BigDecimal}, {@code String} or {@code byte[]} component be null, which gives its field a type with {@code ?}.
     * A component with a {@link Scale} or a {@link Capacity} needs it even if it is marked {@code Nullable}.
     */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.RECORD_COMPONENT)
    public @interface AllowNull {}

    private static final Map<Class<?>, FieldType> PRIMITIVES = Map.of(
            long.class,
            FieldType.LONG,
            int.class,
            FieldType.INT,
            double.class,
            FieldType.DOUBLE,
            boolean.class,
            FieldType.BOOLEAN);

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
        RowShape.Builder builder = new RowShape.Builder();
        for (RecordComponent component : components) {
            builder.add(component.getName(), typeOf(component));
        }
        layout = Layout.parse(builder.build().toString());
        constructor = opened(canonicalConstructor(type, components));
        accessors = Arrays.stream(components)
                .map(component -> opened(component.getAccessor()))
                .toList();
    }

    /**
     * Components may be {@code long}, {@code int}, {@code double}, {@code boolean}, {@code BigDecimal} with a
     * {@link Scale}, {@code String} and {@code byte[]}. A {@code Long}, {@code Integer}, {@code Double} or {@code Boolean}
     * may be null. So may a component with {@link AllowNull}. On one with neither a scale nor a capacity, any annotation named
     * {@code Nullable} does the same, if it is visible at run time as JSpecify's is.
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
        @Nullable Object[] values = new Object[accessors.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = row.getObject(layout.fields().get(i));
        }
        return make(values);
    }

    /**
     * Sets every field, or none if it throws.
     *
     * @throws IllegalArgumentException if the row has another layout, or a component does not fit, or is null and may not be
     */
    public void set(Row row, R value) {
        checkLayout(row);
        Row draft = layout.newRow();
        fill(draft, value);
        row.copyFrom(draft);
    }

    R make(@Nullable Object[] values) {
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    /** Sets the fields one by one. */
    void fill(Row draft, R value) {
        try {
            for (int i = 0; i < accessors.size(); i++) {
                Field field = layout.fields().get(i);
                Object component = accessors.get(i).invoke(value);
                if (component == null && !field.isNullable()) {
                    throw new IllegalArgumentException(
                            type.getName() + " has a null for " + field.name() + ":" + field.type()
                                    + ", which cannot hold one. Give the component a value, or mark it"
                                    + " @RecordLayout.AllowNull and alter any existing table to the record's new layout.");
                }
                draft.setObject(field, component);
            }
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    private void checkLayout(Row row) {
        if (!row.layout().equals(layout)) {
            throw new IllegalArgumentException(type.getName() + " has layout \"" + layout + "\", but the row has \""
                    + row.layout() + "\". Give the record the same components in the same order.");
        }
    }

    private static FieldType typeOf(RecordComponent component) {
        Class<?> type = component.getType();
        Scale scale = annotation(component, Scale.class, type == BigDecimal.class);
        Capacity capacity = annotation(component, Capacity.class, type == String.class || type == byte[].class);
        boolean allowsNull = annotation(component, AllowNull.class, !type.isPrimitive()) != null;
        FieldType primitive =
                PRIMITIVES.get(MethodType.methodType(type).unwrap().returnType());
        if (primitive != null) {
            return primitive.withNullable(!type.isPrimitive());
        }
        FieldType plain;
        if (type == BigDecimal.class) {
            if (scale == null) {
                throw misannotated(component, "Give it", Scale.class);
            }
            plain = FieldType.decimal(scale.value());
        } else if (type == String.class) {
            plain = capacity == null ? FieldType.parse("text") : FieldType.text(capacity.value());
        } else if (type == byte[].class) {
            plain = capacity == null ? FieldType.parse("bytes") : FieldType.bytes(capacity.value());
        } else {
            throw new IllegalArgumentException("Component " + component.getName() + " has type " + type.getTypeName()
                    + ". Use long, int, double, boolean, their boxed classes, BigDecimal, String or byte[].");
        }
        // The first release took components of a fixed size and ignored Nullable. Their tables must go on matching.
        return plain.withNullable(allowsNull || (plain.isUnlimited() && isMarkedNullable(component)));
    }

    /** Each library's annotation lands on one of these, and on an array it may land on the elements' type. */
    private static boolean isMarkedNullable(RecordComponent component) {
        AnnotatedType type = component.getAnnotatedType();
        AnnotatedType element =
                type instanceof AnnotatedArrayType array ? array.getAnnotatedGenericComponentType() : type;
        return Stream.of(component, component.getAccessor(), type, element)
                .flatMap(place -> Arrays.stream(place.getAnnotations()))
                .anyMatch(annotation ->
                        annotation.annotationType().getSimpleName().equals("Nullable"));
    }

    private static <A extends Annotation> @Nullable A annotation(
            RecordComponent component, Class<A> kind, boolean allowed) {
        A found = component.getAnnotation(kind);
        if (found != null && !allowed) {
            throw misannotated(component, "Remove its", kind);
        }
        return found;
    }

    private static IllegalArgumentException misannotated(RecordComponent component, String remedy, Class<?> kind) {
        return new IllegalArgumentException("Component " + component.getName() + " has type "
                + component.getType().getSimpleName() + ". " + remedy + " @RecordLayout." + kind.getSimpleName() + ".");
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
