shadelab_module(studies USES core scene io scenefile technique render cpu measure report)
