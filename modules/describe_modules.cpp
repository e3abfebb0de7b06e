// The build runs this to write the generated parts of the manual pages.
#include "declarations.hpp"

#include <gatehouse/describe.hpp>

int main(int argc, char** argv) {
    return gatehouse::describe_main(gatehouse::own_modules(), argc, argv);
}
