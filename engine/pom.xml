<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.manyword</groupId>
    <artifactId>manyword-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>manyword-engine</artifactId>
  <description>The concurrent algorithms, over a region of words</description>

  <properties>
    <!-- lint.xml runs it on these sources. -->
    <error.prone/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.manyword</groupId>
      <artifactId>manyword-memory</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
