#include <gatehouse/describe.hpp>

int main(int argc, char** argv) {
    const gatehouse::Declaration module = gatehouse::linked_declaration();
    return gatehouse::describe_main({&module, 1}, argc, argv);
}
