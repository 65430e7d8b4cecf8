package io.manyword.contracts;

import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a program outside its package can rely on in a class, one fact to a line, so that an addition changes no line. */
final class Signatures {
    private static final int CONTRACT_MODIFIERS =
            Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

    private Signatures() {}

    /** None if users cannot name the class. Members that it inherits from the JDK vary with the JDK, and are left out. */
    static List<String> of(Class<?> type) {
        if (!isVisible(type)) {
            return List.of();
        }
        List<String> facts = new ArrayList<>(List.of(declaration(type)));
        if (type.isAnnotation()) {
            Arrays.stream(type.getAnnotations()).map(Annotation::toString).forEach(facts::add);
        }
        supertypes(type)
                .filter(parent -> parent != Object.class && isVisible(erasure(parent)))
                .forEach(parent -> facts.add("is a " + parent.getTypeName()));
        visible(type.getDeclaredConstructors()).forEach(constructor -> facts.add(call(constructor, "new")));

        Set<String> overridden = new HashSet<>();
        for (Class<?> owner : ownAndInherited(type)) {
            visible(owner.getDeclaredFields()).forEach(field -> facts.add(field(field)));
            visible(owner.getDeclaredMethods())
                    .filter(method -> overridden.add(method.getName() + Arrays.toString(method.getParameterTypes())))
                    .forEach(method -> facts.add(method(method)));
        }
        return facts.stream().distinct().toList();
    }

    private static String declaration(Class<?> type) {
        String kind = type.isAnnotation() ? "@interface" : type.isInterface() ? "interface" : "class";
        return modifiers(type.getModifiers())
                + (type.isSealed() ? " sealed " : " ")
                + kind
                + variables(type.getTypeParameters());
    }

    private static String method(Method method) {
        return call(method, method.getGenericReturnType().getTypeName() + " " + method.getName())
                + (method.getDefaultValue() == null ? "" : " default " + method.getDefaultValue());
    }

    private static String call(Executable code, String name) {
        return modifiers(code.getModifiers()) + variables(code.getTypeParameters()) + " " + name
                + "(" + names(code.getGenericParameterTypes(), ", ") + (code.isVarArgs() ? "...)" : ")")
                + (code.getExceptionTypes().length == 0
                        ? ""
                        : " throws " + names(code.getGenericExceptionTypes(), ", "));
    }

    private static String field(Field field) {
        String fact =
                modifiers(field.getModifiers()) + " " + field.getGenericType().getTypeName() + " " + field.getName();
        boolean constant = Modifier.isStatic(field.getModifiers()) && Modifier.isFinal(field.getModifiers());
        try {
            if (field.isEnumConstant()) {
                return fact + " at ordinal " + ((Enum<?>) field.get(null)).ordinal();
            }
            boolean inlined = constant && (field.getType().isPrimitive() || field.getType() == String.class);
            return inlined ? fact + " = " + field.get(null) : fact;
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("Cannot read " + field, e);
        }
    }

    private static String variables(TypeVariable<?>[] variables) {
        return variables.length == 0
                ? ""
                : Arrays.stream(variables)
                        .map(variable -> variable.getName() + " extends " + names(variable.getBounds(), " & "))
                        .collect(Collectors.joining(", ", " <", ">"));
    }

    private static String names(Type[] types, String separator) {
        return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(separator));
    }

    private static String modifiers(int modifiers) {
        return Modifier.toString(modifiers & CONTRACT_MODIFIERS);
    }

    private static List<Class<?>> ownAndInherited(Class<?> type) {
        return Stream.<Class<?>>concat(Stream.of(type), supertypes(type).map(Signatures::erasure))
                .filter(owner -> !isOfTheJdk(owner))
                .toList();
    }

    /** Nearest first, and no further up than the first that is the JDK's. */
    private static Stream<Type> supertypes(Class<?> type) {
        return isOfTheJdk(type)
                ? Stream.empty()
                : Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                        .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(erasure(parent))));
    }

    private static boolean isOfTheJdk(Class<?> type) {
        return type.getPackageName().matches("javax?\\..*");
    }

    private static Class<?> erasure(Type type) {
        return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
    }

    private static <M extends Member> Stream<M> visible(M[] members) {
        return Arrays.stream(members).filter(member -> !member.isSynthetic() && isVisible(member.getModifiers()));
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
