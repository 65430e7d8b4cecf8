package io.manyword;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.Tag;

/** Marks a test in which threads race on a store's words. The build runs it under the optimizing compiler. */
@Retention(RetentionPolicy.RUNTIME)
@Tag("races")
@interface Races {}
