package io.manyword.memory;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's unchecked accesses: from {@code sun.misc.Unsafe} where that prints no warning, and otherwise from Agrona.
 *
 * <p>The compiler warns of every mention of that class, and nothing suppresses it. So each method is bound at run time, as
 * a method reference would be. The JIT sees through these constants, and emits the bare instruction. Method handles would
 * do that too, but their frames use up the budget for inlining that a transaction needs.
 */
final class RawMemory {
    interface Load {
        long from(@Nullable Object base, long offset);
    }

    interface Store {
        void into(@Nullable Object base, long offset, long value);
    }

    interface Swap {
        boolean at(@Nullable Object base, long offset, long expected, long value);
    }

    interface Copy {
        void bytes(@Nullable Object source, long from, @Nullable Object target, long to, long count);
    }

    interface ArrayBase {
        int of(Class<?> type);
    }

    interface FieldOffset {
        long of(Field field);
    }

    private static final boolean SUN = Access.hasQuietUnsafe();

    static final Load PLAIN_LOAD = SUN ? bind(Load.class, "getLong") : UnsafeApi::getLong;
    static final Load VOLATILE_LOAD = SUN ? bind(Load.class, "getLongVolatile") : UnsafeApi::getLongVolatile;
    static final Store PLAIN_STORE = SUN ? bind(Store.class, "putLong") : UnsafeApi::putLong;
    static final Store RELEASE_STORE = SUN ? bind(Store.class, "putOrderedLong") : UnsafeApi::putLongRelease;
    static final Store VOLATILE_STORE = SUN ? bind(Store.class, "putLongVolatile") : UnsafeApi::putLongVolatile;
    static final Swap SWAP = SUN ? bind(Swap.class, "compareAndSwapLong") : UnsafeApi::compareAndSetLong;
    static final Copy COPY = SUN ? bind(Copy.class, "copyMemory") : UnsafeApi::copyMemory;
    static final ArrayBase ARRAY_BASE = SUN ? bind(ArrayBase.class, "arrayBaseOffset") : UnsafeApi::arrayBaseOffset;

    private static final long ADDRESS_OFFSET =
            offsetOfAddress(SUN ? bind(FieldOffset.class, "objectFieldOffset") : UnsafeApi::objectFieldOffset);

    private RawMemory() {}

    /** The buffer must be direct. */
    static long addressOf(ByteBuffer buffer) {
        return PLAIN_LOAD.from(buffer, ADDRESS_OFFSET);
    }

    private static long offsetOfAddress(FieldOffset offsets) {
        try {
            return offsets.of(Buffer.class.getDeclaredField("address"));
        } catch (NoSuchFieldException e) {
            throw unusable(e);
        }
    }

    private static <T> T bind(Class<T> shape, String name) {
        Method only = shape.getMethods()[0];
        MethodType type = MethodType.methodType(only.getReturnType(), only.getParameterTypes());
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        try {
            Class<?> unsafe = Class.forName(Access.UNSAFE_CLASS);
            Field instance = unsafe.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            return shape.cast(LambdaMetafactory.metafactory(
                            lookup,
                            only.getName(),
                            MethodType.methodType(shape, unsafe),
                            type,
                            lookup.findVirtual(unsafe, name, type),
                            type)
                    .getTarget()
                    .invoke(instance.get(null)));
        } catch (Error e) {
            throw e;
        } catch (Throwable e) {
            throw unusable(e);
        }
    }

    private static LinkageError unusable(Throwable cause) {
        return new LinkageError(
                "This JVM refuses raw memory access. Start it with -D" + Access.PROPERTY + "=false.", cause);
    }
}
