package io.manyword.contracts;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import org.junit.jupiter.api.Test;

/** Dependencies point one way: cli, replication, api, storage, engine, memory. */
class DirectionsTest {
    private static final String API = "io.manyword";
    private static final String MEMORY = "io.manyword.memory..";
    private static final String ENGINE = "io.manyword.engine..";
    private static final String STORAGE = "io.manyword.storage..";
    private static final String CHRONICLE = "io.manyword.chronicle..";
    private static final String REPLICATION = "io.manyword.replication";
    private static final String CLI = "io.manyword.cli..";
    private static final int MAX_INTERNAL_CLASSES = 15;

    @Test
    void memoryUsesNoOtherModule() {
        checkUsesOnly(MEMORY);
    }

    @Test
    void engineUsesOnlyMemory() {
        checkUsesOnly(ENGINE, MEMORY);
    }

    @Test
    void storageNeverUsesTheApi() {
        checkUsesOnly(STORAGE, ENGINE, MEMORY);
    }

    @Test
    void commandLineUsesOnlyWhatUsersCan() {
        checkUsesOnly(CLI, API, REPLICATION);
    }

    @Test
    void applicationsNeedNeitherReplicationNorRatis() {
        noClasses()
                .that()
                .resideOutsideOfPackages(CLI, REPLICATION + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(REPLICATION + "..", "org.apache.ratis..")
                .check(Product.CLASSES);
    }

    @Test
    void nothingUsesTheCommandLineOrTheAdapters() {
        for (String top : new String[] {CLI, CHRONICLE}) {
            noClasses()
                    .that()
                    .resideOutsideOfPackage(top)
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(top)
                    .check(Product.CLASSES);
        }
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(Product.CLASSES);
    }

    @Test
    void exportedPackageHasFewInternalClasses() {
        assertThat(Product.classesOf(API))
                .filteredOn(
                        type -> type.isTopLevelClass() && !type.getModifiers().contains(JavaModifier.PUBLIC))
                .extracting(JavaClass::getSimpleName)
                .as("The internal classes of %s. Move one to a package below it", API)
                .hasSizeBetween(1, MAX_INTERNAL_CLASSES);
    }

    @Test
    void everyExceptionOfTheLowerModulesHasATranslation() {
        assertThat(Product.CLASSES.that(resideInAnyPackage(MEMORY, ENGINE, STORAGE)))
                .filteredOn(type -> RuntimeException.class.isAssignableFrom(type.reflect()))
                .isNotEmpty()
                .allSatisfy(type -> assertThat(type.getInstanceofChecksWithTypeOfSelf())
                        .as("The tests for %s, which users cannot name", type.getName())
                        .anyMatch(check -> check.getOwner().getOwner().getName().equals(API + ".Failures")));
    }

    private static void checkUsesOnly(String module, String... below) {
        DescribedPredicate<JavaClass> allowed = resideInAPackage(module).or(resideInAnyPackage(below));
        noClasses()
                .that()
                .resideInAPackage(module)
                .should()
                .dependOnClassesThat(resideInAPackage(API + "..").and(not(allowed)))
                .check(Product.CLASSES);
    }
}
